// The storage account: az deployment group create -g GROUP -f deploy/storage.bicep -p accountName=NAME principalId=ID

@minLength(3)
@maxLength(24)
param accountName string

param location string = resourceGroup().location

@description('The object id of the managed identity that the workers run as. Empty assigns no role.')
param principalId string = ''

@description('Needed only where the workers sign in with the account key.')
param allowAccountKey bool = false

@description('How far back a deleted or overwritten blob can be restored.')
@minValue(2)
@maxValue(364)
param restoreDays int = 14

var containerName = 'raincast'
var blobDataContributor = subscriptionResourceId('Microsoft.Authorization/roleDefinitions', 'ba92f5b4-2d11-453d-a403-e96b0029c9fe')

resource account 'Microsoft.Storage/storageAccounts@2025-01-01' = {
  name: accountName
  location: location
  kind: 'StorageV2'
  sku: { name: 'Standard_ZRS' }
  properties: {
    allowBlobPublicAccess: false
    allowSharedKeyAccess: allowAccountKey
    minimumTlsVersion: 'TLS1_2'
    supportsHttpsTrafficOnly: true
  }
}

resource blobs 'Microsoft.Storage/storageAccounts/blobServices@2025-01-01' = {
  parent: account
  name: 'default'
  properties: {
    isVersioningEnabled: true
    changeFeed: { enabled: true, retentionInDays: restoreDays + 1 }
    deleteRetentionPolicy: { enabled: true, days: restoreDays + 1 }
    containerDeleteRetentionPolicy: { enabled: true, days: restoreDays + 1 }
    restorePolicy: { enabled: true, days: restoreDays }
  }
}

resource container 'Microsoft.Storage/storageAccounts/blobServices/containers@2025-01-01' = {
  parent: blobs
  name: containerName
}

// No rule deletes the archive, the models or the products. The retrainer prunes products, since it knows which are still needed.
resource lifecycle 'Microsoft.Storage/storageAccounts/managementPolicies@2025-01-01' = {
  parent: account
  name: 'default'
  properties: {
    policy: {
      rules: [
        {
          name: 'oldVersions'
          type: 'Lifecycle'
          definition: {
            filters: { blobTypes: ['blockBlob'], prefixMatch: ['${containerName}/'] }
            actions: { version: { delete: { daysAfterCreationGreaterThan: restoreDays + 1 } } }
          }
        }
        {
          name: 'coolProducts'
          type: 'Lifecycle'
          definition: {
            filters: { blobTypes: ['blockBlob'], prefixMatch: ['${containerName}/products/'] }
            actions: { baseBlob: { tierToCool: { daysAfterModificationGreaterThan: 35 } } }
          }
        }
        {
          name: 'oldLogs'
          type: 'Lifecycle'
          definition: {
            filters: {
              blobTypes: ['blockBlob']
              prefixMatch: ['${containerName}/deliveries/log/', '${containerName}/discarded/', '${containerName}/refused/']
            }
            actions: { baseBlob: { delete: { daysAfterModificationGreaterThan: 365 } } }
          }
        }
      ]
    }
  }
}

resource access 'Microsoft.Authorization/roleAssignments@2022-04-01' = if (principalId != '') {
  scope: container
  name: guid(container.id, principalId, blobDataContributor)
  properties: { roleDefinitionId: blobDataContributor, principalId: principalId, principalType: 'ServicePrincipal' }
}

@description('The value of store.url in the Helm chart.')
output storeUrl string = '${account.properties.primaryEndpoints.blob}${containerName}'
